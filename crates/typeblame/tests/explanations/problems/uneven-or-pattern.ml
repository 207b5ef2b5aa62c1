let value = function Ok n | Error _ -> n
