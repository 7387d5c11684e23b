# Step 06b: other defensible inputs. Each is merged into the study's own files, and its name is shown in the report.
# Other studies do not borrow this file; southern_ocean/alternatives.yaml has rates, maps and pair counts.
alternatives:
  Deaths shared out by the class maps alone: {bycatch: {method: catchability}}
  A catch rate for each region: {bycatch: {method: regional}}
  60% of the adults killed are female: {demography: {female_share: 60%}}
