"""The class that users build a structure with."""
