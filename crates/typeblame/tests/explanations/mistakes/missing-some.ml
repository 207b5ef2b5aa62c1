let first_word text : string option =
  match String.index_opt text ' ' with
  | None -> None
  | Some i -> String.sub text 0 i
