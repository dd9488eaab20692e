"""The build backend of PEP 517 and PEP 660: `build-backend = "ferrule.backend"`."""

from collections.abc import Mapping

from ferrule._hooks import make

_Settings = Mapping[str, object] | None


def build_wheel(wheel_directory: str, config_settings: _Settings = None, metadata_directory: str | None = None) -> str:
    return make("wheel", wheel_directory)


def build_editable(
    wheel_directory: str, config_settings: _Settings = None, metadata_directory: str | None = None
) -> str:
    return make("editable", wheel_directory)


def build_sdist(sdist_directory: str, config_settings: _Settings = None) -> str:
    return make("sdist", sdist_directory)


def prepare_metadata_for_build_wheel(metadata_directory: str, config_settings: _Settings = None) -> str:
    return make("metadata", metadata_directory)


prepare_metadata_for_build_editable = prepare_metadata_for_build_wheel
