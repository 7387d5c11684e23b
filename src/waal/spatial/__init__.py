"""The grid, conservative regridding, bird maps and overlap. Pure maths: nothing here touches a file."""
