"""The outlook: how many earthquakes a circle may have in a coming period.

It is one function of the recent catalog, the circle and the time. Sequences, sites and requests all call it.
"""
