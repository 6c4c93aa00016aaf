"""The regression equation: user-defined terms, which are BASIC statements, and then the terms."""

import re
from dataclasses import dataclass, field
from typing import NamedTuple

from mrca.cards.reading import RefusedError
from mrca.foundation.diagnostics import Place
from mrca.regression.formula_parser import FUNCTION_NAMES, ExpressionError, parse
from mrca.regression.formulas import Formulas, Symbol

_ASSIGNMENT = re.compile(r"([A-Z][A-Z0-9_]{0,14}) *= *", re.IGNORECASE)
_ELEMENT_ASSIGNMENT = re.compile(r"X *[(\[][^()\[\]]*[)\]] *=", re.IGNORECASE)
_LET = re.compile(r"\ALET +", re.IGNORECASE)
_CONDITIONAL = re.compile(r"IF\b(.+?)(?<![A-Z_])THEN\b *(.*)", re.IGNORECASE)
_SCREEN_ONLY = re.compile(r"(?:PRINT|DISP|BEEP|REM|STANDARD|FIXED|FLOAT)\b|\Z", re.IGNORECASE)
_HALF_TURNS = {"RAD": None, "DEG": 180, "GRAD": 200}
_RESERVED = {*"A B X AB FX VAR PI AND OR NOT EXOR DIV MOD".split(), *FUNCTION_NAMES}
_TRIGONOMETRIC = ("sin", "cos", "tan", "asin", "acos", "atan")
# The original's names for the running sum, for a term's coefficient, and for the observation's number.
_SUM, COEFFICIENT, OBSERVATION = Symbol("FX"), Symbol("AB"), Symbol("A")


class UserTerm(NamedTuple):
    names: tuple[str, ...]
    formula: int
    condition: int | None = None


class AngleMode(NamedTuple):
    half_turn: int | None


def _formulas_of(statements: list[UserTerm | AngleMode]) -> list[int]:
    assignments = (statement for statement in statements if isinstance(statement, UserTerm))
    return [part for one in assignments for part in (one.formula, one.condition) if part is not None]


@dataclass
class Equation:
    """An equation grows reply by reply. A text that cannot be added raises `RefusedError`."""

    variables: int
    dependent: int = 0
    user_terms: list[str] = field(default_factory=list)
    terms: list[str] = field(default_factory=list)
    user_term_sources: list[Place] = field(default_factory=list)  # the reply that gave each
    term_sources: list[Place] = field(default_factory=list)
    statements: list[UserTerm | AngleMode] = field(default_factory=list)
    formulas: Formulas = field(default_factory=Formulas)

    def _assigned(self) -> set[str]:
        return {name for one in self.statements if isinstance(one, UserTerm) for name in one.names}

    def _resolve(self, name: str, subscripts: tuple[str, ...]) -> Symbol:
        if name == "X":
            match = re.fullmatch(r"A,([0-9]{1,3})", ",".join(subscripts))
            if not match or not 1 <= int(match[1]) <= self.variables:
                raise ValueError(f"a variable is written X(A,n), with n from 1 to {self.variables}")
            return Symbol("X", int(match[1]))
        if subscripts or name not in ("A", *self._assigned()):
            raise ValueError(f"{name} is neither a function nor an earlier user-defined term")
        return Symbol(name)

    def formula(self, text: str) -> int:
        try:
            return parse(text, self.formulas, self._resolve, basic=True)
        except ExpressionError as error:
            raise RefusedError(f"{error}; see character {error.span[0]} of {text.strip()}") from None

    def add_user_term(self, text: str) -> None:
        statement, condition = text.partition("!")[0].strip(), None
        if conditional := _CONDITIONAL.fullmatch(statement):
            statement, condition = conditional[2], self.formula(conditional[1])
        statement = _LET.sub("", statement)
        if statement.upper() in _HALF_TURNS and condition is None:
            self.statements.append(AngleMode(_HALF_TURNS[statement.upper()]))
        elif _ASSIGNMENT.match(statement):
            self.statements.append(self._assignment(statement, condition))
        elif not _SCREEN_ONLY.match(statement):
            raise RefusedError(
                "a user-defined term is an assignment such as N1=X(A,2), with or without IF ... THEN before "
                "it; or DEG, RAD or GRAD"
            )
        self.user_terms.append(text)

    def _assignment(self, text: str, condition: int | None) -> UserTerm:
        """Parse an assignment. In N1=N2=0 the second sign assigns too, so a comparison needs parentheses."""
        names = []
        while target := _ASSIGNMENT.match(text):
            name, text = target[1].upper(), text[target.end() :]
            if name in _RESERVED:
                raise RefusedError(f"{target[1]} is a name that the program uses itself; take N1, N2...")
            if condition is not None and name not in self._assigned():
                raise RefusedError(
                    f"where the condition fails, {name} would keep an earlier observation's value; "
                    f"put a term such as {name}=0 before this one"
                )
            names.append(name)
        if _ELEMENT_ASSIGNMENT.match(text):
            raise RefusedError("this would assign to the data as well; put a comparison in parentheses")
        return UserTerm(tuple(names), self.formula(text), condition)

    def add_term(self, text: str) -> None:
        if Symbol("X", self.dependent) in self.formulas.symbols(self.formula(text)):
            raise RefusedError(f"{text} IS NOT VALID SINCE THE DEPENDENT VARIABLE IS X(A,{self.dependent})")
        self.addends(text, text)
        self.terms.append(text)

    def addends(self, left: str, right: str) -> list[int]:
        """Return the formulas that the pasted statement `sum=sum+left*right` adds to the sum, in order."""

        def resolve(name: str, subscripts: tuple[str, ...]) -> Symbol:
            return Symbol(name) if Symbol(name) in (_SUM, COEFFICIENT) else self._resolve(name, subscripts)

        try:
            formula = parse(f"{_SUM.name}+{left}*{right}", self.formulas, resolve, basic=True)
        except ExpressionError as error:
            raise RefusedError(str(error)) from None
        found = []
        while (step := self.formulas.steps[formula]).leaf != _SUM:
            if step.operation not in ("+", "-"):
                raise RefusedError(
                    "put a comparison in parentheses; the program pastes terms together without any"
                )
            formula, addend = step.operands
            found.append(addend if step.operation == "+" else self.formulas.apply("negate", addend))
        return found[::-1]

    def torn_terms(self) -> list[str]:
        """Return the terms that change their meaning when multiplied without parentheses, as X+1 does."""

        def is_torn(term: str) -> bool:
            outer = term.upper()
            while (inner := re.sub(r"[(\[][^()\[\]]*[)\]]", " ", outer)) != outer:
                outer = inner
            return len(self.addends(term, "1")) > 1 or bool(re.search(r"\b(?:DIV|MOD)\b", outer))

        return list(filter(is_torn, self.terms))

    def plotting_differences(self) -> list[str]:
        """List the reasons why the plot shows another function than the one that was fitted."""
        assigned = _formulas_of(self.statements)
        terms = list(map(self.formula, self.terms))
        modes = [k for k, statement in enumerate(self.statements) if isinstance(statement, AngleMode)]
        unset = _formulas_of(self.statements[: modes[0]]) if modes else assigned + terms
        reasons = []
        if unset and any(
            self.formulas.steps[k].operation in _TRIGONOMETRIC for k in self.formulas.needed(*unset)
        ):
            reasons.append("PLOTS takes angles in degrees, but the regression took them in radians")
        if {OBSERVATION, Symbol("X", self.dependent)} & set(self.formulas.symbols(*assigned, *terms)):
            reasons.append("PLOTS takes A and the dependent variable as 0 in the equation")
        return reasons
