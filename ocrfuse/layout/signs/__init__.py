"""Signs that no engine reads well, but whose shapes tell: bullets, check boxes, combs and leaders."""
