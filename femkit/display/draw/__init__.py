"""The pictures that fk.draw makes."""
