local M = {}

local TITLE = 'typeblame'

---@type integer?
local list

---@return vim.quickfix.entry[]
local function items()
  local errors = vim.diagnostic.get(nil, { severity = vim.diagnostic.severity.ERROR })
  return vim.diagnostic.toqflist(vim.tbl_filter(function(it)
    return it.source == 'typeblame'
  end, errors))
end

local function update()
  if list and vim.fn.getqflist({ id = list }).id == list then
    vim.fn.setqflist({}, 'r', { id = list, items = items() })
  end
end

function M.open()
  vim.fn.setqflist({}, ' ', { title = TITLE, items = items() })
  list = vim.fn.getqflist({ id = 0 }).id
  vim.api.nvim_create_autocmd('DiagnosticChanged', {
    group = vim.api.nvim_create_augroup('typeblame.quickfix', {}),
    callback = vim.schedule_wrap(update),
  })
  vim.cmd('botright copen')
end

return M
