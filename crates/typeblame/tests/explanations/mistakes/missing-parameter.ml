let ranks names = List.mapi (fun i -> i + 1) names
