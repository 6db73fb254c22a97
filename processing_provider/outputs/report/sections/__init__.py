"""The parts of the report on a layout. Each `section` is empty where it has nothing to say."""
