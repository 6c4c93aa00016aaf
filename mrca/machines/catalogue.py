"""The machines, by the names that the programs and `--machine` give them."""

from mrca.machines.cdc6400 import CDC_6400
from mrca.machines.hewlett_packard import HP_9830A, HP_9845B
from mrca.machines.ibm360 import IBM_360
from mrca.machines.ibm7030 import IBM_7030
from mrca.machines.machine import Machine
from mrca.machines.modern import IEEE, PRECISE
from mrca.machines.univac import UNIVAC_SINGLE

_MACHINES: dict[str, Machine] = {
    "IBM 7030": IBM_7030,
    "ibm-7030": IBM_7030,
    "CDC 6400": CDC_6400,
    "cdc-6400": CDC_6400,
    "UNIVAC 1108": UNIVAC_SINGLE,
    "UNIVAC 1110": UNIVAC_SINGLE,
    "univac-1108": UNIVAC_SINGLE,
    "ibm-360": IBM_360,
    "HP 9830A": HP_9830A,
    "HP 9845B": HP_9845B,
    "ieee": IEEE,
    "precise": PRECISE,
}


def machine_named(name: str) -> Machine:
    return _MACHINES[name]
