"""Holds the JSON Schema against the parser: the same keys, words and limits."""

import copy
import json
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import jsonschema
import pytest
import yaml

from harness import ROOT, tailrank, write

SCHEMA = json.loads((ROOT / "packaging/study.schema.json").read_text(encoding="utf-8"))
VALIDATOR = jsonschema.Draft201909Validator(SCHEMA)

# Between them, they have every mapping that a study can have.
STUDIES = [yaml.safe_load("""
    inputs: {x: {distribution: normal, mean: 0, std: 1, count: 2}}
    correlations: {pairs: [[x1, x2, 0.5]]}
    model: {command: "true", interface: batch, executor: slurm, slurm: {}}
    outputs: {u: {}}
    design: {}
    surrogates: {lra: {}, pce: {}}
    validation: {size: 1e3}
    thresholds: [{above: 1}]
    reliability: {on_model: {method: mc}, on_surrogates: [{method: is}]}
    adaptive: {budget: 10}
    figures: [{script: data.csv}]
"""), yaml.safe_load("""
    parameters: {p: {value: 1}}
    inputs:
      a: {distribution: normal, data: {file: data.csv}}
      b: {distribution: normal, mean: p, std: 1}
      k: {distribution: normal, mean: 0, std: 1,
          field: {points: {x: [0, 1]}, correlation: gaussian, length: 1}}
    copulas: [{family: frank, inputs: [a, b], tau: 0.2}]
    model: {command: "true", interface: batch, collapse: {exit: 3}}
    thresholds: [{above: 1}]
    adaptive: 10
    sweep: {p: {from: 1, to: 2, steps: 2}}
"""), yaml.safe_load("""
    parameters: {p: 1}
    inputs: {b: {distribution: normal, mean: p, std: 1}}
    model: {formula: b}
    thresholds: [{below: 0, target_beta: 3}]
    adaptive: 10
    optimize: {minimize: p, over: {p: [1, 5]}}
""")]

Place = tuple[str | int, ...]


def alternatives(schema: dict[str, Any]) -> Iterator[dict[str, Any]]:
    yield schema
    if "$ref" in schema:
        yield from alternatives(SCHEMA["$defs"][schema["$ref"].split("/")[-1]])
    for other in schema.get("anyOf", []):
        yield from alternatives(other)


def mappings(value: Any, schema: Any, place: Place = ()) -> Iterator[tuple[Place, dict[str, Any]]]:
    """Each mapping of fixed keys in the study, with the schemas of those keys."""
    for option in alternatives(schema):
        if isinstance(value, list) and "items" in option:
            yield from mappings(value[0], option["items"], (*place, 0))
        elif isinstance(value, dict) and "properties" in option:
            yield place, option["properties"]
            for key, inner in value.items():
                yield from mappings(inner, option["properties"][key], (*place, key))
        elif isinstance(value, dict) and "additionalProperties" in option:
            for key, inner in value.items():
                yield from mappings(inner, option["additionalProperties"], (*place, key))


# The first place of each mapping, which starts with the study's number.
PLACES: dict[str, Place] = {}
for number, example in enumerate(STUDIES):
    for found, keys in mappings(example, SCHEMA, (number,)):
        PLACES.setdefault(json.dumps(keys), found)
MAPPINGS = {found: json.loads(keys) for keys, found in PLACES.items()}


@pytest.fixture(autouse=True)
def data_file(tmp_path: Path) -> None:
    write(tmp_path / "data.csv", "a\n" + "".join(f"{k * k % 17}.{k}\n" for k in range(12)))


def faults(folder: Path, place: Place, key: str, value: object) -> str:
    """What the parser says of the study with one key set. The schema must refuse it too."""
    study = inner = copy.deepcopy(STUDIES[int(place[0])])
    for step in place[1:]:
        inner = inner[step]
    inner[key] = value
    assert value is None or not VALIDATOR.is_valid(study)
    write(folder / "study.yaml", yaml.safe_dump(study))
    return tailrank(folder, "sample", "study.yaml", "-n", 1,
                    status=None if value is None else 2).stderr


def choices(message: str) -> set[str]:
    return set(re.findall(r"the choices are (.*)", message)[0].split(", "))


@pytest.mark.parametrize("place", MAPPINGS, ids=str)
def test_keys_words_and_limits_agree(tmp_path: Path, place: Place) -> None:
    listed = choices(faults(tmp_path, place, "zzzzzz", 1))
    # A long list of choices is cut short, so the rest are tried one by one.
    rest = set(MAPPINGS[place]) - listed if "..." in listed else set()
    assert listed - {"..."} | rest == set(MAPPINGS[place])
    assert not [key for key in rest if "unknown key" in faults(tmp_path, place, key, None)]
    for key, schema in MAPPINGS[place].items():
        assert schema["description"]
        options = list(alternatives(schema))
        words = {word for option in options for word in option.get("enum", [])}
        if words and key != "on_model":
            assert choices(faults(tmp_path, place, key, "zzzzzz")) == words
        for option in options:
            if "minimum" in option:
                message = faults(tmp_path, place, key, option["maximum"] + 1)
                assert f"from {option['minimum']} to the limit of {option['maximum']}," in message


def test_no_mapping_of_the_schema_is_left_out() -> None:
    assert len(MAPPINGS) == json.dumps(SCHEMA).count('"properties":')


def test_the_shipped_studies_are_valid(tmp_path: Path) -> None:
    VALIDATOR.check_schema(SCHEMA)
    paths = [*(write(tmp_path / f"{n}.yaml", yaml.safe_dump(s)) for n, s in enumerate(STUDIES)),
             *ROOT.glob("studies/*/study.yaml"), *ROOT.glob("templates/starters/*/study.yaml")]
    for path in paths:
        VALIDATOR.validate(yaml.safe_load(path.read_text(encoding="utf-8")))
        tailrank(tmp_path, "sample", path, "-n", 1)


def test_the_manual_names_every_key() -> None:
    manual = "".join(page.read_text(encoding="utf-8") for page in ROOT.glob("docs/*.md"))
    assert {key for keys in MAPPINGS.values() for key in keys if f"`{key}`" not in manual} == set()
