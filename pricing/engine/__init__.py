"""From a contract to a quote: choose a method, settle edge cases, check bounds, estimate cost."""
