"""The machines by name. Each is imported when first asked for."""

from mrca.machines.machine import Machine


def machine_named(name: str) -> Machine:
    match name:
        case "IBM 7030" | "ibm-7030":
            from mrca.machines.ibm7030 import IBM_7030

            return IBM_7030
        case "CDC 6400" | "cdc-6400":
            from mrca.machines.cdc6400 import CDC_6400

            return CDC_6400
        case "UNIVAC 1108" | "UNIVAC 1110" | "univac-1108":
            from mrca.machines.univac import UNIVAC_SINGLE

            return UNIVAC_SINGLE
        case "ibm-360":
            from mrca.machines.ibm360 import IBM_360

            return IBM_360
        case "HP 9830A":
            from mrca.machines.hewlett_packard import HP_9830A

            return HP_9830A
        case "HP 9845B":
            from mrca.machines.hewlett_packard import HP_9845B

            return HP_9845B
        case "ieee":
            from mrca.machines.modern import IEEE

            return IEEE
        case "precise":
            from mrca.machines.modern import PRECISE

            return PRECISE
    raise ValueError(f"there is no machine {name}")
