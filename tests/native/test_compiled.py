import shutil
import subprocess
import sys
from pathlib import Path

import jsmooth_core


def test_importing_uncompiled_sources_says_what_to_do(tmp_path):
    compiled = shutil.ignore_patterns("*.so", "*.pyd", "__pycache__")
    shutil.copytree(Path(jsmooth_core.__file__).parent, tmp_path / "jsmooth_core", ignore=compiled)
    # Without site-packages, no editable installation can supply the missing modules.
    command = [sys.executable, "-S", "-c", "import jsmooth_core"]
    finished = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert "are not compiled. Run `pip install -e .`" in finished.stderr
