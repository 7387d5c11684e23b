# Step 04c is only a comparison here, and needs no groups by flag.
groups: {Taiwan to 1996: null, Taiwan since 1997: null}
