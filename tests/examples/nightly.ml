let () = Jobs.log "good night"
