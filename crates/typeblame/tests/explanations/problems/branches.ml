let sign n = if n < 0 then "negative" else if n = 0 then false else "positive"
