let run action : unit -> int = action () + 1
