"""Numbers and nouns for the sentences of alerts and scores."""


def format_percent(probability: float) -> str:
    """Round a probability, but never to a certainty."""
    if probability < 1e-4:
        return "less than 0.01%"
    if probability > 0.99:
        return "above 99%"
    return f"{probability:.{0 if probability >= 0.095 else 1 if probability >= 0.00095 else 2}%}"


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"
