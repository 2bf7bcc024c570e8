"""A folder that stands in for /, with the given files of /proc and /sys."""


def mock_root(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text)
    return folder
