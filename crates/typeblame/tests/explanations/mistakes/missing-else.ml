let remember name seen = if not (List.mem name seen) then name :: seen
