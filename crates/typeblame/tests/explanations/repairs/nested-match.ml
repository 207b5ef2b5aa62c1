let describe option =
  match option with
  | Some list ->
      match list with
      | [] -> "empty"
      | _ :: _ -> "full"
  | None -> "absent"
