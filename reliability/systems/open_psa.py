"""Fault trees in the Open-PSA Model Exchange Format."""

import math
import re
from xml.etree.ElementTree import Element, ParseError, SubElement, indent, tostring

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import fromstring

from reliability.findings import InvalidInput
from reliability.life.laws import Exponential, Law, Weibull
from reliability.systems.trees import GATE_KINDS, Event, FaultTree, Gate, only_top, refusal

MAX_BYTES = 2_000_000
MAX_NESTING = 100
CONTAINERS = ("define-fault-tree", "model-data")
DEFINITIONS = ("define-gate", "define-basic-event", "define-house-event", "define-parameter")
REFERENCES = ("gate", "basic-event", "house-event", "event")
NEGATED = {"nand": "and", "nor": "or"}
# A rate or a time in another unit would be silently misread against a mission time in hours.
UNITS = (None, "bool", "int", "float", "hours", "hours-1", "demands")
NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def read_open_psa(xml: str | bytes, mission_time: float | None = None, top: str | None = None) -> FaultTree:
    """The tree in a document. Its top is the one gate that no other uses, unless `top` names another.

    `mission_time`, in hours, stands for `<system-mission-time/>`; left out, it is taken from the document's
    `mission-time` attribute. Whatever could change the answer and is not understood is refused by name.
    """
    if len(xml) > MAX_BYTES:
        raise refusal("file_too_large", "the document is over {megabytes} MB", megabytes=MAX_BYTES // 10**6)
    try:
        root = fromstring(xml.lstrip())
    except DefusedXmlException:
        raise refusal("xml_entities", "XML entities are refused") from None
    except (ParseError, ValueError, LookupError) as error:
        line = error.position[0] if isinstance(error, ParseError) else 1
        raise refusal("not_xml", "not well-formed XML, at line {line}", line=line) from None
    if root.tag != "opsa-mef":
        raise refusal("not_open_psa", "the root is {element}, not opsa-mef", element=root.tag)
    if mission_time is None and (stated := _attribute(root, "mission-time")):
        mission_time = _float(stated, "mission-time")
    reader = _Reader(root)
    return FaultTree(top or only_top(reader.gates), reader.gates, reader.events, mission_time)


def _content(element: Element) -> list[Element]:
    return [child for child in element if child.tag not in ("label", "attributes")]


def _attribute(element: Element, name: str) -> str | None:
    found = element.find(f"attributes/attribute[@name='{name}']")
    return None if found is None else found.get("value")


def _unsupported(tag: str, name: str) -> InvalidInput:
    return refusal("unsupported_element", "{element} in {name} is not supported", element=tag, name=name)


def _float(text: str, name: str) -> float:
    try:
        number = float(text)
    except ValueError:
        number = math.nan
    if not 0 <= number < math.inf:
        raise refusal("bad_number", "{text} in {name} is not a number, zero or more", text=text[:40], name=name)
    return number


def _definition(element: Element, name: str) -> Element:
    content = _content(element)
    if len(content) != 1:
        raise refusal("one_definition", "{name} needs exactly one formula or value", name=name)
    return content[0]


class _Reader:
    def __init__(self, root: Element) -> None:
        self.gates: dict[str, Gate] = {}
        self.events: dict[str, Event] = {}
        self.parameters: dict[str, Element] = {}
        self.nodes: dict[str, Element] = {}
        self.nested = 0
        for container in _content(root):
            if container.tag not in CONTAINERS:
                raise _unsupported(container.tag, root.tag)
            for element in _content(container):
                self._collect(element, container.get("name", container.tag))
        for name, element in self.nodes.items():
            label = " ".join((element.findtext("label") or "").split())
            if element.tag == "define-gate":
                self.gates[name] = self._gate(_definition(element, name), name, label, 0)
            elif element.tag == "define-house-event":
                state = self._number(_definition(element, name), name) if _content(element) else 0.0
                self.events[name] = Event(state, "house", label)
            else:
                kind = "undeveloped" if _attribute(element, "flavor") == "undeveloped" else "basic"
                self.events[name] = Event(self._chance(_definition(element, name), name), kind, label)

    def _collect(self, element: Element, container: str) -> None:
        if element.tag not in DEFINITIONS:
            raise _unsupported(element.tag, container)
        if not (name := element.get("name")):
            raise refusal("unnamed_element", "a {element} has no name", element=element.tag)
        known = self.parameters if element.tag == "define-parameter" else self.nodes
        if name in known:
            raise refusal("defined_twice", "{name} is defined twice", name=name)
        known[name] = element

    def _gate(self, formula: Element, name: str, label: str, depth: int) -> Gate:
        if depth > MAX_NESTING:
            raise refusal("nested_too_deep", "{name} is nested over {limit} deep", name=name, limit=MAX_NESTING)
        if formula.tag in (*REFERENCES, "constant"):
            return Gate("or", (self._input(formula, name, depth),), label=label)
        if formula.tag not in GATE_KINDS and formula.tag not in NEGATED:
            raise _unsupported(formula.tag, name)
        inputs = tuple(self._input(child, name, depth) for child in formula)
        if formula.tag in NEGATED:
            inner = self._fresh_name(name)
            self.gates[inner] = Gate(NEGATED[formula.tag], inputs)
            return Gate("not", (inner,), label=label)
        minimum = _float(formula.get("min", ""), name) if formula.tag == "atleast" else 0.0
        return Gate(formula.tag, inputs, int(minimum) if minimum.is_integer() else 0, label)

    def _input(self, formula: Element, name: str, depth: int) -> str:
        if formula.tag in REFERENCES:
            return formula.get("name", "")
        inner = self._fresh_name(name)
        if formula.tag == "constant":
            self.events[inner] = Event(self._number(formula, name), "house")
        else:
            self.gates[inner] = self._gate(formula, name, "", depth + 1)
        return inner

    def _fresh_name(self, owner: str) -> str:
        while True:
            self.nested += 1
            if (name := f"{owner}-{self.nested}") not in self.nodes:
                return name

    def _resolved(self, expression: Element, name: str) -> Element:
        path: list[str] = []
        while expression.get("unit") in UNITS and expression.tag == "parameter":
            parameter = expression.get("name", "")
            if parameter in path:
                raise refusal("cycle", "parameters in a circle: {path}", path=" → ".join([*path, parameter]))
            if len(path) > MAX_NESTING:
                raise refusal("nested_too_deep", "{name} is nested over {limit} deep", name=name, limit=MAX_NESTING)
            if parameter not in self.parameters:
                raise refusal("undefined_event", "{event}, under {name}, is not defined", event=parameter, name=name)
            path.append(parameter)
            expression = self.parameters[parameter]
            if expression.get("unit") in UNITS:
                expression = _definition(expression, parameter)
        if expression.get("unit") not in UNITS:
            raise _unsupported(f'unit="{expression.get("unit")}"', name)
        return expression

    def _number(self, expression: Element, name: str) -> float:
        expression = self._resolved(expression, name)
        text = expression.get("value", "")
        if expression.tag in ("bool", "constant"):
            return _float({"true": "1", "false": "0"}.get(text, text), name)
        if expression.tag in ("float", "int"):
            return _float(text, name)
        raise _unsupported(expression.tag, name)

    def _chance(self, expression: Element, name: str) -> float | Law:
        expression = self._resolved(expression, name)
        if (expression.tag, len(expression)) not in (("exponential", 2), ("Weibull", 4)):
            return self._number(expression, name)
        first, *others = (self._number(argument, name) for argument in expression[:-1])
        if expression.tag == "exponential" and first < 1e-300:
            return 0.0
        try:
            law = Weibull(others[0], first, others[1]) if others else Exponential(1 / first)
        except InvalidInput:
            raise refusal("bad_number", "{text} in {name} must be above zero", text="0", name=name) from None
        time = self._resolved(expression[-1], name)
        return law if time.tag == "system-mission-time" else float(law.unreliability(self._number(time, name)))


def write_open_psa(tree: FaultTree, label: str = "") -> str:
    """A document that other tools read, and that `read_open_psa` reads back to the same probability.

    A name that the format forbids is respelt, and kept as the label if there is none. A law that it lacks is written
    as its probability at the mission time. Gates that are not under the top are left out, as one would pass for it.
    """
    names = _identifiers([*tree.gates, *tree.events])
    root = Element("opsa-mef")
    if tree.mission_time is not None:
        _add_attribute(root, "mission-time", repr(float(tree.mission_time)))
    gates, data = _define(root, "define-fault-tree", "tree", label), SubElement(root, "model-data")
    tags = {name: "house-event" if event.kind == "house" else "basic-event" for name, event in tree.events.items()}

    def define(parent: Element, tag: str, name: str, text: str) -> Element:
        return _define(parent, tag, names[name], text or (name if names[name] != name else ""))

    for name, gate in _under_top(tree).items():
        formula = define(gates, "define-gate", name, gate.label)
        inputs = dict.fromkeys(gate.inputs)
        # The format has no one-input AND or OR, and no vote that is really one of those two.
        kind = {1: "or", len(inputs): "and"}.get(gate.minimum, "atleast") if gate.kind == "atleast" else gate.kind
        if len(inputs) > 1 or kind == "not":
            formula = SubElement(formula, kind, {"min": str(gate.minimum)} if kind == "atleast" else {})
        for item in inputs:
            SubElement(formula, tags.get(item, "gate"), name=names[item])
    for name, event in tree.events.items():
        _write_chance(define(data, f"define-{tags[name]}", name, event.label), event, tree.probability_of(name))
    indent(root)
    return tostring(root, encoding="unicode", xml_declaration=True) + "\n"


def _under_top(tree: FaultTree) -> dict[str, Gate]:
    reached, pending = set(), [tree.top]
    while pending:
        if (name := pending.pop()) in tree.gates and name not in reached:
            reached.add(name)
            pending += tree.gates[name].inputs
    return {name: gate for name, gate in tree.gates.items() if name in reached}


def _identifiers(names: list[str]) -> dict[str, str]:
    spelt: dict[str, str] = {}
    taken = set(names)
    for name in names:
        word = "-".join(re.findall(r"\w+", name, re.ASCII))
        word = word if re.match("[A-Za-z_]", word) else f"e{word}"
        while word != name and word in taken:
            word = f"{word}-{len(spelt)}"
        spelt[name] = word
        taken.add(word)
    return spelt


def _define(parent: Element, tag: str, name: str, label: str) -> Element:
    element = SubElement(parent, tag, name=name)
    if text := " ".join(NOT_IN_XML.sub(" ", label).split()):
        SubElement(element, "label").text = text
    return element


def _add_attribute(element: Element, name: str, value: str) -> None:
    SubElement(SubElement(element, "attributes"), "attribute", name=name, value=value)


def _write_chance(element: Element, event: Event, probability: float) -> None:
    if event.kind == "undeveloped":
        _add_attribute(element, "flavor", "undeveloped")
    match event.chance:
        case _ if event.kind == "house":
            SubElement(element, "constant", value="true" if probability else "false")
        case Exponential(scale):
            _write_law(element, "exponential", 1 / scale)
        case Weibull(shape, scale, location):
            _write_law(element, "Weibull", scale, shape, location)
        case _:
            SubElement(element, "float", value=repr(probability))


def _write_law(element: Element, tag: str, *arguments: float) -> None:
    law = SubElement(element, tag)
    for argument in arguments:
        SubElement(law, "float", value=repr(float(argument)))
    SubElement(law, "system-mission-time")
