let skip_line channel = if pos_in channel = 0 then input_line channel; pos_in channel
