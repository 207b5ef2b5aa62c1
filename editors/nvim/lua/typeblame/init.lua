local M = {}

---@param message string
---@param level? integer
local function say(message, level)
  vim.notify('typeblame: ' .. message, level or vim.log.levels.INFO)
end

--- Runs one of the server's commands at the cursor.
---@param command string
---@param on_result fun(result: table?)
local function execute(command, on_result)
  local client = vim.lsp.get_clients({ name = 'typeblame', bufnr = 0 })[1]
  if not client then
    return say('no server is attached to this buffer; see :checkhealth typeblame', vim.log.levels.WARN)
  end
  local cursor = vim.lsp.util.make_position_params(0, client.offset_encoding)
  client:request('workspace/executeCommand', { command = command, arguments = { cursor } }, function(err, result)
    if err then
      return say(err.message, vim.log.levels.ERROR)
    end
    on_result(result)
  end, 0)
end

function M.next_candidate()
  execute('typeblame.nextCandidate', function(result)
    say(result and ('candidate %d of %d'):format(result.rank, result.count) or 'this buffer has no error')
  end)
end

function M.mark_correct()
  execute('typeblame.markCorrect', function(result)
    say(result and 'marked as right' or 'nothing is blamed at the cursor')
  end)
end

function M.blame_change()
  execute('typeblame.blameChange', function(result)
    say(result and 'the change is blamed' or 'no change is followed at the cursor')
  end)
end

function M.keep_change()
  execute('typeblame.keepChange', function(result)
    say(result and 'the uses of the change are blamed' or 'no change is blamed at the cursor')
  end)
end

function M.stop_project_check()
  execute('typeblame.stopProjectCheck', function()
    say('the project check is stopped, until a file is saved')
  end)
end

--- Puts the errors of all files, closed ones too, in the quickfix list, and keeps them up to date there.
function M.list()
  require('typeblame.quickfix').open()
end

function M.clear_marks()
  execute('typeblame.clearMarks', function()
    say('marks forgotten')
  end)
end

--- A few words for the status line, such as "1 error, proven". Empty where the server is not attached.
---@param buffer? integer
---@return string
function M.status(buffer)
  return require('typeblame.status').describe(buffer or vim.api.nvim_get_current_buf())
end

return M
