"""ferrule from a git URL through pip, and from a tarball and a git URL through npm."""

import json
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]

PROGRAM = """
import { build, buildWheel, FerruleError, init } from "ferrule";

const inputs = ["geometry.h", "geometry.c"];
const bound: number = (await build({ inputs })).counts.bound;
const paths: readonly string[] = (await init({ inputs })).paths;
const wheel: string = (await buildWheel()).wheelPath;
// @ts-expect-error: the options are typed.
const error: unknown = await build({ inputs: ["absent.h"], language: undefined, surplus: 1 }).catch((each) => each);
console.log(bound > 0, paths.length, wheel.endsWith(".whl"), error instanceof FerruleError);
"""


def npm_install(user, name, *packages):
    folder = user.folder(name, {"package.json": '{"type": "module"}'}, example="geometry")
    user.run("npm", "install", "--no-audit", "--no-fund", *packages, cwd=folder, node=True)
    return folder


def git_requirement(user):
    return f'requires = ["ferrule @ git+file://localhost{user.repository}@{user.commit}"]'


def test_pip_from_a_git_url(user):
    url = f"git+{user.repository.as_uri()}"
    programs = user.venv("git", url)
    folder, said = user.check_geometry(programs / "ferrule")
    assert "installing" not in said
    user.run(programs / "ferrule", "init", "geometry.h", "geometry.c", cwd=folder)
    assert git_requirement(user) in (folder / "pyproject.toml").read_text()


def test_npm_from_a_git_url(user):
    url = f"git+{user.repository.as_uri()}"
    ferrule = npm_install(user, "from-git", url) / "node_modules/.bin/ferrule"
    folder, _ = user.check_geometry(ferrule, node=True)
    user.run(ferrule, "init", "geometry.h", "geometry.c", cwd=folder, node=True)
    assert git_requirement(user) in (folder / "pyproject.toml").read_text()


def test_npm_from_a_tarball(user):
    user.run("npm", "pack", "--pack-destination", user.home, cwd=user.repository, node=True)
    [tarball] = user.home.glob("ferrule-*.tgz")
    tools = json.loads((ROOT / "package.json").read_text())["devDependencies"]
    folder = npm_install(
        user, "from-tarball", tarball, *(f"{name}@{tools[name]}" for name in ("typescript", "@types/node"))
    )
    user.check_geometry(folder / "node_modules/.bin/ferrule", node=True)

    user.folder(folder.name, {"program.ts": PROGRAM})
    options = ["--strict", "--module", "nodenext", "--target", "es2022"]
    user.run("node_modules/.bin/tsc", *options, "program.ts", cwd=folder, node=True)
    assert user.run("node", "program.js", cwd=folder, node=True) == "true 2 true true"

    # pip takes the backend from the npm package.
    assert f'"ferrule @ {(folder / "node_modules/ferrule").as_uri()}"' in (folder / "pyproject.toml").read_text()
    programs = user.venv("npm", folder)
    assert user.evaluate(programs, "import geometry as g; print(g.distance(g.Point(), g.Point(3, 4)))") == "5.0"
