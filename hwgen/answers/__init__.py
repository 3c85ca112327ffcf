"""Reading what students type. Nothing here sees a key, so the key never decides between two readings."""
