skip: true   # The model is of birds that breed every other year, and shearwaters breed every year.
