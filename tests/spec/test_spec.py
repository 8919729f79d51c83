# SPDX-License-Identifier: GPL-2.0
"""The netlink spec, the header and the manual must agree. No guest needed."""

import re
import subprocess

import jsonschema
import pytest
import yaml

from image import TOP, cached

SPEC = yaml.safe_load((TOP / "Documentation/netlink/lbc.yaml").read_text())


def c_name(name):
    return name.upper().replace("-", "_")


@pytest.fixture(scope="module")
def header(tmp_path_factory):
    """The value that the compiler gives each enumerator of lbc_uapi.h."""
    names = re.findall(r"^\t(LBC_\w+)\b(?! = \(__)",
                       (TOP / "include/lbc_uapi.h").read_text(), re.M)
    program = tmp_path_factory.mktemp("spec") / "values"
    prints = "".join(f'printf("%d\\n", {name});' for name in names)
    subprocess.run(["cc", "-xc", "-", "-o", program, "-include", "stdio.h",
                    "-include", TOP / "include/lbc_uapi.h"],
                   check=True, text=True,
                   input=f"int main(void) {{ {prints} }}")
    return dict(zip(names, map(int, subprocess.check_output(program).split())))


def test_the_spec_fits_the_kernels_schema():
    schema = cached("source") / "Documentation/netlink/genetlink-c.yaml"
    jsonschema.validate(SPEC, yaml.safe_load(schema.read_text()),
                        jsonschema.Draft7Validator)


def test_the_spec_and_the_header_have_the_same_numbers(header):
    lists = [(f"lbc-{d['name']}-", d["entries"], 0)
             for d in SPEC["definitions"]]
    lists += [(s["name-prefix"], [a["name"] for a in s["attributes"]], 1)
              for s in SPEC["attribute-sets"]]
    lists += [("lbc-cmd-", [op["name"] for op in SPEC["operations"]["list"]],
               1)]
    assert header == {c_name(prefix + name): value
                      for prefix, names, first in lists
                      for value, name in enumerate(names, first)}


def test_every_attribute_is_documented():
    assert not [a["name"] for s in SPEC["attribute-sets"]
                for a in s["attributes"]
                if a["type"] != "pad" and not a.get("doc")]


@pytest.mark.parametrize("prefix, page", [
    ("LBC_A_SETTINGS_", "settings.md"), ("LBC_A_STATS_", "counters.md"),
    ("LBC_A_PORT_SETTINGS_", "settings.md"),
    ("LBC_A_CLASS_SETTINGS_", "settings.md"),
    ("LBC_A_CLASS_STATS_", "counters.md"),
    ("LBC_A_DROPS_", "counters.md"), ("LBC_A_QUEUE_", "counters.md")])
def test_the_manual_names_everything(header, prefix, page):
    text = (TOP / "Documentation" / page).read_text()
    names = {name.removeprefix(prefix).lower()
             for name in header if name.startswith(prefix)} - {"pad", "type"}
    assert names
    assert {name for name in names if f"`{name}`" not in text} == set()


def test_the_manuals_links_lead_somewhere():
    for page in [TOP / "README.md", *TOP.glob("Documentation/*.md")]:
        for path, anchor in re.findall(
                r'(?:\]\(|<img src=")(?!https?:)([^)"#]*)#?([^)"]*)',
                page.read_text()):
            target = page.parent / path if path else page
            assert target.exists(), f"{page}: {path}"
            if anchor:
                titles = re.findall(r"^#+ (.*)", target.read_text(), re.M)
                assert anchor in [
                    re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-")
                    for title in titles], f"{page}: {path}#{anchor}"
