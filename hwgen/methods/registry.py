"""The methods by name. A new one is a module and a line here."""

from hwgen.beam.layout import Layout
from hwgen.errors import InputError, suggestion
from hwgen.methods.castigliano import Castigliano
from hwgen.methods.conjugate_beam import ConjugateBeam
from hwgen.methods.desk import Setting
from hwgen.methods.double_integration import DoubleIntegration
from hwgen.methods.fourth_order import FourthOrder
from hwgen.methods.macaulay import Macaulay
from hwgen.methods.method import Method
from hwgen.methods.moment_area import MomentArea
from hwgen.methods.rayleigh_ritz import RayleighRitz
from hwgen.methods.superposition import Superposition

METHODS: dict[str, type[Method]] = {
    method.name: method
    for method in (
        DoubleIntegration,
        FourthOrder,
        Macaulay,
        Superposition,
        MomentArea,
        ConjugateBeam,
        Castigliano,
        RayleighRitz,
    )
}
DEFAULT_METHOD = DoubleIntegration.name


def method_named(name: str) -> type[Method]:
    if name not in METHODS:
        raise InputError(f"`{name}` is not a method; {suggestion(name, METHODS)}")
    return METHODS[name]


def start_method(name: str, layout: Layout, setting: Setting) -> Method:
    method = method_named(name)
    if obstacle := method.obstacle(layout):
        raise InputError(f"the method {name} is not used for a beam with {obstacle}; use {DEFAULT_METHOD}, which is")
    if method is FourthOrder and not layout.indeterminacy and (layout.lacks_rigidity or setting.is_statics):
        # It would reach the reactions by way of an elastic curve that nobody has asked for.
        return DoubleIntegration(layout, setting)
    return method(layout, setting)
