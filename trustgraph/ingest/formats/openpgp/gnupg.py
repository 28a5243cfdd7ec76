"""Run gpg in a temporary home, with no agent, no key server and none of the user's options."""

import os
import shutil
import subprocess
import tempfile
from collections.abc import Generator, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

from trustgraph.errors import InputError, UnavailableError

_ISOLATED = (
    *("--batch", "--no-tty", "--no-options", "--no-autostart", "--disable-dirmngr", "--no-auto-key-retrieve"),
    *("--no-auto-key-locate", "--no-default-keyring", "--lock-never", "--trust-model", "always", "--quiet"),
)
_SECONDS = 300
_INSTALL = (
    "Reading OpenPGP keys needs GnuPG 2.2 or later, and there is no `gpg` on the PATH. Install it with `apt install "
    "gnupg`, `dnf install gnupg2` or `brew install gnupg`; on Windows, with Gpg4win."
)


class GnuPG(NamedTuple):
    program: str
    home: Path

    @contextmanager
    def file(self, data: bytes, suffix: str = ".gpg") -> Iterator[str]:
        """The path of a temporary file."""
        with tempfile.NamedTemporaryFile(dir=self.home, suffix=suffix, delete=False) as file:
            file.write(data)
        try:
            yield file.name
        finally:
            Path(file.name).unlink()

    def run(self, *arguments: str) -> subprocess.CompletedProcess[bytes]:
        try:
            return subprocess.run(
                self._command(arguments),
                env=self._environment(),
                stdin=subprocess.DEVNULL,
                capture_output=True,
                timeout=_SECONDS,
                check=False,
            )
        except subprocess.TimeoutExpired:
            raise InputError(f"gpg took over {_SECONDS} s for a few keys, which is the limit.") from None

    def output(self, origin: str, *arguments: str) -> bytes:
        """Of a command that fails only if its input, called ``origin``, is damaged."""
        done = self.run(*arguments)
        if done.returncode:
            raise InputError(f"{origin} is cut short or damaged ({complaint(done)}). Get it again.")
        return done.stdout

    def lines(self, *arguments: str) -> Generator[bytes]:
        """The output as it comes. Closing the generator ends gpg."""
        with subprocess.Popen(
            self._command(arguments),
            env=self._environment(),
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
        ) as process:
            try:
                yield from process.stdout or ()
            finally:
                process.kill()

    def _command(self, arguments: tuple[str, ...]) -> list[str]:
        return [self.program, "--homedir", str(self.home), *_ISOLATED, *arguments]

    def _environment(self) -> dict[str, str]:
        return os.environ | {"GNUPGHOME": str(self.home), "LC_ALL": "C"}


@contextmanager
def temporary_home() -> Iterator[GnuPG]:
    if not (program := shutil.which("gpg") or shutil.which("gpg2")):
        raise UnavailableError(_INSTALL)
    with tempfile.TemporaryDirectory(prefix="trustgraph-gpg-") as home:
        gpg = GnuPG(program, Path(home))
        if (done := gpg.run("--version")).returncode:
            raise UnavailableError(
                f"{program} is too old, or broken ({complaint(done)}). GnuPG 2.2 or later is needed."
            )
        yield gpg


def complaint(done: subprocess.CompletedProcess[bytes]) -> str:
    return (
        done.stderr.decode(errors="replace").strip().partition("\n")[0][:200] or f"gpg's exit code: {done.returncode}"
    )
