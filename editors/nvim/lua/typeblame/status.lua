--- Keeps the server's `typeblame/status` for each buffer, and marks the evidence for the error under the cursor.
local M = {}

---@class typeblame.Status
---@field uri string
---@field version integer
---@field state 'solving'|'clean'|'proven'|'notProven'|'failed'
---@field errors integer
---@field leftOut? integer
---@field unchecked integer
---@field checked? number
---@field blamed { range: lsp.Range, evidence: lsp.Range[] }[]

local WORDS =
  { solving = 'solving', clean = 'no errors', proven = 'proven', notProven = 'not proven', failed = 'failed' }

local namespace = vim.api.nvim_create_namespace('typeblame.evidence')

---@type table<integer, { status: typeblame.Status, client_id: integer, encoding: string }>
local buffers = {}

---@param a lsp.Position
---@param b lsp.Position
---@return boolean
local function not_after(a, b)
  return a.line < b.line or a.line == b.line and a.character <= b.character
end

--- The row and the byte column of a position.
---@param buffer integer
---@param position lsp.Position
---@return [integer, integer]
local function in_bytes(buffer, position)
  local line = vim.api.nvim_buf_get_lines(buffer, position.line, position.line + 1, false)[1] or ''
  return { position.line, vim.str_byteindex(line, buffers[buffer].encoding, position.character, false) }
end

---@param buffer integer
local function draw(buffer)
  vim.api.nvim_buf_clear_namespace(buffer, namespace, 0, -1)
  local known = buffers[buffer]
  if not known or buffer ~= vim.api.nvim_get_current_buf() then
    return
  end
  if known.status.version ~= vim.lsp.util.buf_versions[buffer] then
    return
  end
  local cursor = vim.lsp.util.make_position_params(0, known.encoding).position
  for _, blamed in ipairs(known.status.blamed) do
    if not_after(blamed.range.start, cursor) and not not_after(blamed.range['end'], cursor) then
      for _, range in ipairs(blamed.evidence) do
        local from, to = in_bytes(buffer, range.start), in_bytes(buffer, range['end'])
        vim.hl.range(buffer, namespace, 'TypeblameEvidence', from, to)
      end
    end
  end
end

---@param status typeblame.Status
---@param client_id integer
function M.update(status, client_id)
  local client, buffer = vim.lsp.get_client_by_id(client_id), vim.uri_to_bufnr(status.uri)
  if client and vim.api.nvim_buf_is_loaded(buffer) then
    buffers[buffer] = { status = status, client_id = client_id, encoding = client.offset_encoding }
    draw(buffer)
    vim.cmd.redrawstatus()
  end
end

---@param buffer integer
---@return string
function M.describe(buffer)
  if not buffers[buffer] then
    return ''
  end
  local status = buffers[buffer].status
  local parts = { WORDS[status.state] }
  if status.errors > 0 then
    table.insert(parts, 1, status.errors .. (status.errors == 1 and ' error' or ' errors'))
  end
  if (status.leftOut or 0) > 0 then
    parts[1] = status.state == 'clean' and 'no type errors' or parts[1]
    table.insert(parts, status.leftOut .. ' left to ocaml-lsp')
  end
  if (status.checked or 100) < 100 then
    table.insert(parts, status.checked .. '% checked')
  end
  return table.concat(parts, ', ')
end

vim.api.nvim_create_autocmd({ 'CursorMoved', 'CursorMovedI', 'LspDetach' }, {
  group = vim.api.nvim_create_augroup('typeblame', {}),
  callback = function(event)
    local known = buffers[event.buf]
    if not known then
      return
    end
    if event.event == 'LspDetach' and event.data.client_id == known.client_id then
      buffers[event.buf] = nil
    end
    draw(event.buf)
  end,
})

return M
