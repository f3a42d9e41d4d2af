"""The paper's figures, as (AUC-ROC, AUC-PR) of SlicedWF, SinkWF and SinkMarg. Each is the best of a grid, chosen with the labels."""

Figures = tuple[tuple[float, float], ...]

# By shape, strength and α.
PLANES: dict[tuple[str, str, float], Figures] = {
    ("moons", "weak", 0.05): ((0.77, 0.23), (0.85, 0.31), (0.63, 0.11)),
    ("moons", "weak", 0.15): ((0.85, 0.58), (1.00, 1.00), (0.85, 0.77)),
    ("moons", "strong", 0.05): ((1.00, 0.99), (1.00, 1.00), (0.90, 0.30)),
    ("moons", "strong", 0.15): ((0.99, 0.96), (1.00, 1.00), (0.91, 0.88)),
    ("circles", "weak", 0.05): ((0.80, 0.19), (0.88, 0.33), (0.72, 0.16)),
    ("circles", "weak", 0.15): ((0.82, 0.41), (0.99, 0.92), (0.92, 0.74)),
    ("circles", "strong", 0.05): ((1.00, 1.00), (1.00, 1.00), (0.91, 0.64)),
    ("circles", "strong", 0.15): ((0.99, 0.95), (1.00, 1.00), (0.93, 0.89)),
}

# The paper gave up on SinkMarg for smtp.
MISSING = (float("nan"), float("nan"))

TABLES: dict[str, Figures] = {
    "vertebral": ((0.61, 0.15), (0.74, 0.23), (0.34, 0.09)),
    "yeast": ((0.50, 0.34), (0.70, 0.52), (0.35, 0.27)),
    "annthyroid": ((0.59, 0.10), (0.61, 0.14), (0.82, 0.24)),
    "breastw": ((0.99, 0.99), (0.99, 0.99), (0.98, 0.94)),
    "cardio": ((0.80, 0.52), (0.76, 0.31), (0.56, 0.17)),
    "Cardiotocography": ((0.65, 0.41), (0.77, 0.46), (0.46, 0.24)),
    "Hepatitis": ((0.72, 0.34), (0.68, 0.36), (0.63, 0.22)),
    "Lymphography": ((0.95, 0.31), (0.96, 0.54), (0.99, 0.65)),
    "shuttle": ((0.95, 0.77), (0.98, 0.96), (0.75, 0.18)),
    "pendigits": ((0.97, 0.38), (0.58, 0.03), (0.72, 0.07)),
    "satellite": ((0.75, 0.68), (0.66, 0.69), (0.66, 0.49)),
    "WBC": ((1.00, 0.96), (0.94, 0.38), (0.97, 0.69)),
    "smtp": ((0.77, 0.01), (0.58, 0.00), MISSING),
    "optdigits": ((0.58, 0.04), (0.67, 0.28), (0.35, 0.02)),
}
