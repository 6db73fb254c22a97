"""The address of a Dask scheduler: a setting of the provider, or an environment variable."""

from __future__ import annotations

import os
from contextlib import nullcontext
from typing import Any, ContextManager

from qgis.core import QgsSettings

from ...core.runtime.cluster import on_cluster
from ...core.runtime.monitor import Monitor
from ..translation import tr

# The name of both.
SCHEDULER = "SENSOR_PLACEMENT_SCHEDULER"


def add_setting(provider: Any) -> None:
    """To the Processing page of QGIS's options, where there is one."""
    try:
        from processing.core.ProcessingConfig import ProcessingConfig, Setting
    except ImportError:
        return
    ProcessingConfig.settingIcons[provider.name()] = provider.icon()
    setting = Setting(provider.name(), SCHEDULER, _label(), "", valuetype=Setting.STRING)
    ProcessingConfig.addSetting(setting)
    setting.read()


def remove_setting() -> None:
    try:
        from processing.core.ProcessingConfig import ProcessingConfig
    except ImportError:
        return
    ProcessingConfig.settings.pop(SCHEDULER, None)


def chosen_computers(monitor: Monitor) -> ContextManager[None]:
    """While it is open, core works on the cluster, if one is set. The variable wins."""
    address = os.environ.get(SCHEDULER, "").strip()
    source = tr("the environment variable {}").format(SCHEDULER)
    if not address:
        address = str(QgsSettings().value(f"Processing/Configuration/{SCHEDULER}") or "").strip()
        source = tr('"{}" in Settings, Options, Processing, Providers').format(_label())
    return on_cluster(address, source, monitor) if address else nullcontext()


def _label() -> str:
    return tr("Dask scheduler address")
