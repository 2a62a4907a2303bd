"""Hand calculations, drawings and widgets."""
