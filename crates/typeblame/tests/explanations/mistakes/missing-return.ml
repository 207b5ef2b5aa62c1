module Parser = struct
  type 'a t = Parser of (string -> 'a)
  let return value = Parser (fun _ -> value)
  let ( >>= ) (Parser first) next = Parser (fun text -> let (Parser second) = next (first text) in second text)
  let word = Parser String.trim
end
open Parser
let size = word >>= fun text -> String.length text
