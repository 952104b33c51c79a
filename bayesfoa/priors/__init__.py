"""Prior families, their mixtures, their text form and elicitation."""
