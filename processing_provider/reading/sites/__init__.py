"""Where new sensors may stand."""
