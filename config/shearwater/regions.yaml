regions:
  25_to_30S: {box: {south: -30}}
  30_to_35S: {box: {north: -30}}
