"""A user's own element: a beam on an elastic foundation."""

import femkit as fk


class Bedded(fk.Element):
    properties = ("E", "I", "k")

    def fields(self, a, h):
        return {"uy": fk.hermite_functions(h).dot(a("uy", "rz"))}

    def strains(self, uy):
        return [uy.diff(fk.x, 2), uy]

    def law(self, E, I, k):
        return [E * I, k]
