"""Cross-sections: their shapes, properties and stresses."""
