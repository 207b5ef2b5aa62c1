let () = Sys.command "clear"
