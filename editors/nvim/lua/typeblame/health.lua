local M = {}

--- Reports each line of `typeblame doctor`.
---@param config vim.lsp.Config
local function examine(config)
  local command = { config.cmd[1], 'doctor', '--color', 'never' }
  local toolchain = vim.tbl_get(config, 'settings', 'typeblame', 'toolchain')
  if toolchain then
    vim.list_extend(command, { '--toolchain', vim.fs.normalize(toolchain) })
  end
  local result = vim.system(command, { text = true }):wait(10000)
  if result.code > 1 or result.signal ~= 0 then
    return vim.health.error('`typeblame doctor` failed: ' .. result.stderr)
  end
  for line in vim.gsplit(result.stdout, '\n', { trimempty = true }) do
    local word, rest = line:match('^%s*(%S+)%s+(.*)')
    if word == 'found' then
      vim.health.ok(rest)
    elseif word == 'missing' then
      vim.health.warn(rest)
    else
      vim.health.info(vim.trim(line))
    end
  end
end

function M.check()
  vim.health.start('typeblame')
  if vim.fn.has('nvim-0.11') == 0 then
    return vim.health.error('This plugin needs Neovim 0.11', 'See :help typeblame-older')
  end
  local config = vim.lsp.config.typeblame
  if vim.fn.executable(config.cmd[1]) == 0 then
    local remedy = "Run `cargo install --locked --path crates/typeblame` in typeblame's source folder"
    return vim.health.error(('`%s` is not on PATH'):format(config.cmd[1]), remedy)
  end
  examine(config)
  if vim.lsp.is_enabled and not vim.lsp.is_enabled('typeblame') then
    vim.health.warn('The server is not enabled', "Add `vim.lsp.enable('typeblame')` to init.lua")
  end
  local companion = vim.tbl_get(config, 'settings', 'typeblame', 'companion')
  if #vim.lsp.get_clients({ name = 'ocamllsp' }) > 0 and not companion then
    vim.health.warn('ocaml-lsp runs too, so some errors show twice', 'Set `companion`: see :help typeblame-settings')
  end
end

return M
