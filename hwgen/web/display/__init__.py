"""Problems, marks and solutions as the values that pages are filled with."""
