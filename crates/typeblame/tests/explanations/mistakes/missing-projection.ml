let names = List.map (fun entry -> "- " ^ entry) [ ("Ada", 36) ]
