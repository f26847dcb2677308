"""A complete search that learns from its dead ends (lazy clause generation).

Ohrimenko, Stuckey and Codish's method, with Schutt, Feydy, Stuckey and Wallace's explanations for
resources. Literals are bounds on integer variables, so nothing is indexed by time. `model/` states a
problem under any rules, and each kind of constraint has a module here.
"""
