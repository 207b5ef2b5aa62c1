let stars names : string list = List.mapi (fun name -> name ^ "*") names
