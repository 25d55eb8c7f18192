"""Go on from an earlier plan: keep the shifts already worked, and salvage what still holds of the others."""
