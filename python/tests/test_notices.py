"""The installed package, which is the archive unpacked, carries a notice for exactly the libraries that it bundles."""

import re
from pathlib import Path

import polyspline as ps

NOTICES = ps.HOME / "notices"
IN_THE_JOB_JAR = Path(__file__).parents[2] / "driver/target/lib/job"
SHARED_TEXTS = {"apache_v2": r"Apache.*2", "epl_v2": r"(EPL|Eclipse Public License).*2\.0"}


def libraries():
    """The licences of each, by its name and version."""
    lines = re.findall(r"^ +(\(.*\)) .* \(\S+:(\S+):(\S+) - ", (NOTICES / "libraries.txt").read_text(), re.MULTILINE)
    return {(name, version): licences for licences, name, version in lines}


def own_texts():
    return {file.stem for file in NOTICES.glob("*.txt")} - {"libraries"}


def test_the_list_is_of_the_bundled_jars():
    jars = [jar.stem for jar in [*(ps.HOME / "lib/spark").iterdir(), *IN_THE_JOB_JAR.iterdir()]]

    bundled = {re.sub(r"-(linux|osx|macosx|windows)-\w+$", "", jar) for jar in jars if not jar.startswith("polyspline")}

    assert {f"{name}-{version}" for name, version in libraries()} == bundled


def test_every_library_has_its_licence():
    def has_text(name, version, licences):
        shared = (folder for folder, pattern in SHARED_TEXTS.items() if re.search(pattern, licences))
        return (
            any((NOTICES / "licenses" / folder / "license.txt").is_file() for folder in shared)
            or any(NOTICES.glob(f"jars/{name}-{version}-*/**/*LICENSE*"))
            or any(name.startswith(own) for own in own_texts())
        )

    # XZ's licence asks for no notice.
    assert [name for (name, version), terms in libraries().items() if not has_text(name, version, terms)] == ["xz"]


def test_no_licence_is_left_from_a_library_that_has_gone():
    names = {name for name, _ in libraries()}
    table = (NOTICES / "README.md").read_text().split("| Within |")[1]
    within = set(re.findall(r"`([\w-]+)\.txt`", table))

    assert set(re.findall(r"`([\w-]+)`", table)) <= names
    assert own_texts() == within | {own for own in own_texts() if any(name.startswith(own) for name in names)}
