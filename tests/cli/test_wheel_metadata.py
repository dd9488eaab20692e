"""What `[project]` may hold. All that ferrule accepts is read back by `packaging`, which is what installers use."""

import json
import subprocess
from pathlib import Path

import pytest
from packaging.metadata import Metadata
from packaging.requirements import InvalidRequirement, Requirement

ROOT = Path(__file__).resolve().parents[2]
# One process reads every case, since a build for each would take minutes.
READER = """
    const { readPyproject } = await import("./dist/packaging/pyproject.js");
    const { projectMetadata } = await import("./dist/packaging/metadata.js");
    const read = (folder) => {
      try {
        return { text: projectMetadata(readPyproject(folder)).text };
      } catch (error) {
        if (!error.diagnostics) throw error;
        return { faults: error.diagnostics };
      }
    };
    console.log(JSON.stringify(process.argv.slice(1).map(read)));
"""
REQUIREMENTS = [
    *("a", " a.b-c_d ", "a[x]", "a [ x , y ]", "a[]", "a>=1", "a (>=1, <2)", "a()", "a>=1,", "a==1.*", "a!=1.2+local"),
    *("a~=1.2", "a~=1!2.0rc1", "a===any", "a>v1.0-RC.1", "a<1.0.post1.dev2", "a@file:///x;1", "a[x] @ git+ssh://h/r@v"),
    *("a @ https://h/a.whl ; os_name=='nt'", "a;'x' in sys_platform", "a; 'x' not  in platform_version"),
    *("a>1 ; (os_name=='a;b)' or extra == \"and\")and((python_version<'4'))", "a; os.name == 'nt'"),
    *("", "-a", "a-", "é", "a b", "a 1", "a=1", "a^1", "a>=", "a>=one", "a>=1.*", "a==1a1.*", "a~=1", "a>=1+local"),
    *("a>=1 <2", "a>=1,,<2", "a(>=1", "a[x y]", "a[x,]", "a[x", "a @", "a @ b c", "a @ https://h; os_name=='nt'"),
    *("a>1 @ https://h", "a;", "a; python_version < 3.12", "a; python == '3'", "a; os_name", "a; os_name = 'nt'"),
    *("a; os_name=='a' and", "a; (os_name=='a'", "a; os_name=='a')(", "a; os_name=='a' os_name=='b'", "a # why"),
    *("a; os_name=='a' AND os_name=='b'", "a; not os_name=='a'", "git+https://h/r", "./folder"),
]
VALID = {
    'requires-python = ">= 3.10, != 3.12.*, <4"': "Requires-Python: >= 3.10, != 3.12.*, <4",
    'requires-python = "~=3.10"': "Requires-Python: ~=3.10",
    'readme = { text = "x", content-type = "text/markdown; charset=UTF-8; variant=CommonMark" }': "CommonMark",
    'readme = { text = "x", content-type = \'Text/X-RST;charset="utf-8"\' }': "X-RST",
    'readme = { file = "latin.txt", content-type = "text/plain", charset = "latin1" }': "\n\nZoë",
    'license = "mit or (gpl-2.0+ with Classpath-exception-2.0 AND licenseref-Own.1)"': (
        "MIT OR (GPL-2.0+ WITH Classpath-exception-2.0 AND LicenseRef-Own.1)"
    ),
    'license = { text = "Mine\\n\\nRequires-Dist: x" }': "\n        Requires-Dist: x",
    'license-files = ["**/l[a-c]t?n.*"]': "License-File: latin.txt",
    'authors = [{ name = "A", email = "" }, { email = "a+b@example.org" }]': "Author-email: a+b@example.org",
    'urls = { "Bug tracker" = "https://example.org/?a=1,2", Mail = "mailto:a@example.org" }': "Bug tracker, https",
    'classifiers = ["Private :: Do Not Upload"]': "Classifier: Private",
    'scripts = { "my-tool.py" = "a.b : C.main [extra]" }\nentry-points."my-app.x" = { ".md" = "é.b" }': "Name: m",
    'import-names = ["a.b", "_c ; private"]\nimport-namespaces = ["a"]': "Import-Name: _c ; private",
}
# With the key that is blamed, and a part of the remedy.
INVALID = {
    'requires-python = "3.10"': ("requires-python", '">=3.10"'),
    'requires-python = ">=3.10.*"': ("requires-python", '">=3.10"'),
    'requires-python = ">=3.10 <4"': ("requires-python", "commas"),
    'readme = { text = "x", content-type = "markdown" }': ("readme.content-type", "text/markdown"),
    'readme = { text = "x", content-type = "text/plain; charset=latin1" }': ("readme.content-type", "UTF-8"),
    'readme = { text = "x", content-type = "text/markdown; variant=Own" }': ("readme.content-type", "GFM"),
    'readme = { text = "x", content-type = "text/plain; x" }': ("readme.content-type", "parameter"),
    'readme = "latin.txt"': ("readme", "UTF-8"),
    'license = "Apache2.0"': ("license", '"Apache-2.0"'),
    'license = "Proprietary"': ("license", "LicenseRef-"),
    'license = "LicenseRef-a_b"': ("license", "LicenseRef-"),
    'license = "MIT License"': ("license", "SPDX expression"),
    'license = "(MIT OR) ISC"': ("license", "SPDX expression"),
    'license = "MIT WITH ISC"': ("license", "SPDX expression"),
    'license = "MIT WITH"': ("license", "SPDX expression"),
    'license = ""': ("license", "SPDX expression"),
    'license = { text = "x" }\nlicense-files = []': ("license", "SPDX expression"),
    'license-files = ["../x"]': ("license-files[0]", "inside the project"),
    'license-files = ["/latin.txt"]': ("license-files[0]", "inside the project"),
    'license-files = ["latin.{txt,md}"]': ("license-files[0]", "wildcards"),
    'license-files = ["odd*"]': ("license-files", "rename"),
    "authors = [{}]": ("authors[0]", "`name`"),
    'maintainers = [{ name = "A", email = "a@example.org>, b" }]': ("maintainers[0].email", "one address"),
    'urls.Home = "example.org"': ("urls.Home", "whole URL"),
    'urls."a, b" = "https://example.org"': ('urls."a, b"', "no comma"),
    f'urls.{"x" * 33} = "https://example.org"': (f"urls.{'x' * 33}", "32"),
    'classifiers = ["Python 3"]': ("classifiers[0]", " :: "),
    'optional-dependencies."a b" = []': ('optional-dependencies."a b"', "ASCII"),
    "optional-dependencies = { a_b = [], A-B = [] }": ("optional-dependencies.A-B", "merge"),
    'optional-dependencies.a = ["b", "c>=1.*"]': ("optional-dependencies.a[1]", '">=1.*"'),
    'scripts.tool = "a.b"': ("scripts.tool", ":main"),
    'scripts.tool = "a-b:main()"': ("scripts.tool", ":main"),
    'gui-scripts."../tool" = "a:b"': ('gui-scripts."../tool"', "as a file"),
    'gui-scripts.a = "a:b"\nscripts.a = "a:b"': ("gui-scripts.a", "own name"),
    'entry-points."a]" = { b = "c" }': ('entry-points."a]"', "words and dots"),
    'entry-points.a = { "b=c" = "d" }': ('entry-points.a."b=c"', "no ="),
    'entry-points.a = { b = "c/d.py" }': ("entry-points.a.b", "a module or an object"),
    'import-names = ["my-package"]': ("import-names[0]", "`import`"),
    'import-names = ["a.class"]': ("import-names[0]", "`import`"),
    'import-namespaces = ["a"]\nimport-names = ["a; private"]': ("import-namespaces[0]", "remove one"),
    'description = "a\\u2028b"': ("description", "one line"),
    'keywords = ["a\\fb"]': ("keywords[0]", "one line"),
    'urls."a\\nb" = "https://example.org"': ('urls."a\\nb"', "one line"),
}


def depending_on(requirement):
    return f"dependencies = [{json.dumps(requirement)}]\noptional-dependencies.more = [{json.dumps(requirement)}]"


@pytest.fixture(scope="module")
def outcomes(tmp_path_factory):
    tables = [*VALID, *INVALID, *map(depending_on, REQUIREMENTS)]
    folders = [tmp_path_factory.mktemp("project") for _ in tables]
    for folder, table in zip(folders, tables, strict=True):
        (folder / "pyproject.toml").write_text(f'[project]\nname = "m"\nversion = "1"\n{table}\n', encoding="utf-8")
        (folder / "latin.txt").write_text("Zoë", encoding="latin-1")
        (folder / "odd..txt").touch()
    printed = subprocess.check_output(["node", "--input-type=module", "-e", READER, *folders], cwd=ROOT)
    return dict(zip(tables, json.loads(printed), strict=True))


@pytest.mark.parametrize("table", VALID)
def test_valid_fields(outcomes, table):
    assert VALID[table] in outcomes[table].get("text", ""), outcomes[table]
    assert Metadata.from_email(outcomes[table]["text"]).requires_dist is None


@pytest.mark.parametrize("table", INVALID)
def test_invalid_fields(outcomes, table):
    key, remedy = INVALID[table]
    [fault] = outcomes[table]["faults"]
    assert fault["cause"].startswith(f"`project.{key}` ") and remedy in fault["remedy"], fault
    assert (fault["code"], fault["place"]["line"]) == ("bad-pyproject", 4)


@pytest.mark.parametrize("requirement", REQUIREMENTS)
def test_requirements_are_judged_as_installers_judge_them(outcomes, requirement):
    outcome = outcomes[depending_on(requirement)]
    try:
        expected = Requirement(requirement)
    except InvalidRequirement:
        assert len(outcome["faults"]) == 2
        return
    plain, in_extra = Metadata.from_email(outcome["text"]).requires_dist
    assert plain == expected
    assert (in_extra.specifier, in_extra.url, in_extra.extras) == (expected.specifier, expected.url, expected.extras)
