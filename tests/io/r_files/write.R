# Writes the files beside it, which hold the same two made-up fixes. Needs the packages hms and data.table.
fixes <- data.frame(id = "a", lat = c(-40, -41), lon = c(0, 1))
timed <- cbind(fixes, date = as.Date(c("2010-01-02", "2011-12-31")), time = hms::as_hms(c("14:30:05", "00:00:00")))
saveRDS(timed, "hms.rds")
saveRDS(transform(timed, time = data.table::as.ITime(as.numeric(time))), "itime.rds")
saveRDS(list(halve = function(x) x / 2, fixes = timed, model = lm(lat ~ lon, fixes), seen = new.env()), "among_others.rds")
saveRDS(list(list(year = 2010), list("note", timed)), "nested.rds")
fixes$datetime <- strptime(c("2010-01-02 14:30:05", "2011-12-31 00:00:00"), "%Y-%m-%d %H:%M:%S", tz = "UTC")
saveRDS(fixes, "strptime.rds")
