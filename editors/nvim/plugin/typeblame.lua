---@param name string
---@param action string A function of the `typeblame` module.
---@param description string
local function command(name, action, description)
  vim.api.nvim_create_user_command(name, function()
    require('typeblame')[action]()
  end, { desc = description, bar = true })
end

command('TypeblameNext', 'next_candidate', 'Show the next candidate for the type error at the cursor')
command('TypeblameMarkCorrect', 'mark_correct', 'Stop blaming the place at the cursor, and solve again')
command('TypeblameBlameChange', 'blame_change', 'Blame the change at the cursor, and not its uses')
command('TypeblameKeepChange', 'keep_change', 'Take the change at the cursor as meant, and blame its uses again')
command('TypeblameList', 'list', 'List the errors of all files in the quickfix list')
command('TypeblameStop', 'stop_project_check', 'Stop checking the closed files')
command('TypeblameClearMarks', 'clear_marks', 'Forget the places marked as right')

vim.api.nvim_set_hl(0, 'TypeblameEvidence', { link = 'LspReferenceText', default = true })
