"""Builds the static binary into the wheel, for the platform that GOOS and GOARCH name or else for this one."""

import os
import shutil
import subprocess
import tempfile
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

# The binary links no C library, so one wheel serves every Linux. Go 1.26 needs macOS 12.
PLATFORM_TAGS = {
    "linux/amd64": "manylinux_2_17_x86_64.manylinux2014_x86_64.musllinux_1_1_x86_64",
    "linux/arm64": "manylinux_2_17_aarch64.manylinux2014_aarch64.musllinux_1_1_aarch64",
    "linux/ppc64le": "manylinux_2_17_ppc64le.manylinux2014_ppc64le.musllinux_1_1_ppc64le",
    "darwin/amd64": "macosx_12_0_x86_64",
    "darwin/arm64": "macosx_12_0_arm64",
}


class BinaryHook(BuildHookInterface):  # type: ignore[type-arg]  # its parameters differ between releases of hatchling
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        if not shutil.which("go"):
            raise SystemExit("Building symfree needs Go 1.26 or later on the PATH. The wheels of `make dist` install without it.")
        platform = "/".join(self._go("env", "GOOS", "GOARCH").split())
        if platform not in PLATFORM_TAGS:
            raise SystemExit(f"symfree has no wheel for {platform}; it builds for {', '.join(PLATFORM_TAGS)}.")
        self._scratch = tempfile.TemporaryDirectory()
        binary = str(Path(self._scratch.name, "symfree"))
        stamp = f"-X symfree/internal/version.stamp={self.metadata.version}"
        self._go("build", "-trimpath", "-buildvcs=false", f"-ldflags=-s -w {stamp}", "-o", binary, "./cmd/symfree")
        build_data["shared_scripts"][binary] = "symfree"
        build_data.update(pure_python=False, tag=f"py3-none-{PLATFORM_TAGS[platform]}")

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        self._scratch.cleanup()

    def _go(self, *args: str) -> str:
        done = subprocess.run(["go", *args], cwd=self.root, env=os.environ | {"CGO_ENABLED": "0"}, stdout=subprocess.PIPE, text=True)
        if done.returncode != 0:
            raise SystemExit(f"`go {args[0]}` failed; symfree needs Go 1.26 or later.")
        return done.stdout
