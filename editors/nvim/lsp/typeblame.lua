---@type vim.lsp.Config
return {
  cmd = { 'typeblame', 'lsp' },
  filetypes = { 'ocaml', 'ocamlinterface' },
  root_markers = { 'dune-workspace', 'dune-project', '.git' },
  capabilities = { experimental = { typeblameStatus = true } },
  handlers = {
    ['typeblame/status'] = function(_, status, context)
      require('typeblame.status').update(status, context.client_id)
    end,
  },
  -- With the settings known from the start, the first diagnostics already follow them.
  before_init = function(params, config)
    params.initializationOptions = params.initializationOptions or (config.settings or {}).typeblame
  end,
}
