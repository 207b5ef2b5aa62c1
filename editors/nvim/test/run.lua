-- Drives the plugin in a real Neovim: `nvim --clean -n -l editors/nvim/test/run.lua`, with typeblame on PATH.

local plugin = vim.fs.normalize(vim.fs.abspath(vim.fs.dirname(arg[0])) .. '/..')
vim.opt.runtimepath:prepend(plugin)
vim.cmd.runtime('plugin/typeblame.lua')
vim.lsp.enable('typeblame')

local ROOMS = vim.fn.readfile(plugin .. '/../../tests/examples/rooms.ml')

local function wait_for(what, condition)
  assert(vim.wait(30000, condition, 10), 'timed out waiting for ' .. what)
end

local function assert_equal(found, expected)
  assert(vim.deep_equal(found, expected), ('found %s, not %s'):format(vim.inspect(found), vim.inspect(expected)))
end

local function assert_contains(text, part)
  assert(text:find(part, 1, true), ('no %q in:\n%s'):format(part, text))
end

local function text_of(buffer)
  return table.concat(vim.api.nvim_buf_get_lines(buffer, 0, -1, false), '\n')
end

local function press(keys)
  vim.api.nvim_feedkeys(vim.keycode(keys), 'mtx', false)
end

--- The code under each diagnostic.
local function blamed()
  return vim.tbl_map(function(at)
    return vim.api.nvim_buf_get_text(0, at.lnum, at.col, at.end_lnum, at.end_col, {})[1]
  end, vim.diagnostic.get(0))
end

local function wait_for_star(wanted)
  wait_for('the blame to move', function()
    return #blamed() > 0 and vim.deep_equal(blamed(), { '*' }) == wanted
  end)
end

local function wait_for_no_error()
  wait_for('the error to clear', function()
    return #vim.diagnostic.get(0) == 0 and require('typeblame').status() == 'no errors'
  end)
end

local function go_to_blame()
  local at = vim.diagnostic.get(0)[1]
  vim.api.nvim_win_set_cursor(0, { at.lnum + 1, at.col })
  vim.api.nvim_exec_autocmds('CursorMoved', { buffer = 0 })
end

--- Opens a file, in which the `*` must get the blame, and goes there.
local function open(lines)
  local folder = vim.fn.tempname()
  vim.fn.mkdir(folder)
  vim.fn.writefile(lines, folder .. '/rooms.ml')
  vim.cmd.edit(folder .. '/rooms.ml')
  wait_for_star(true)
  go_to_blame()
end

local function hover()
  press('K')
  wait_for('the hover', function()
    return vim.b.lsp_floating_preview ~= nil
  end)
  local window = vim.b.lsp_floating_preview
  local text = text_of(vim.api.nvim_win_get_buf(window))
  vim.api.nvim_win_close(window, true)
  return text
end

local function evidence_marks()
  return vim.api.nvim_buf_get_extmarks(0, vim.api.nvim_create_namespace('typeblame.evidence'), 0, -1, {})
end

local function explain_step_and_fix(lines)
  open(lines)
  wait_for('the status', function()
    return require('typeblame').status() == '1 error, proven'
  end)
  assert(#evidence_marks() > 0, 'no evidence is marked')
  local explanation = hover()
  assert_contains(explanation, 'float')
  assert_contains(explanation, 'Other candidates')

  local star = vim.api.nvim_win_get_cursor(0)
  vim.cmd.TypeblameNext()
  wait_for_star(false)
  wait_for('the cursor to follow', function()
    local at = vim.diagnostic.get(0)[1]
    return vim.deep_equal(vim.api.nvim_win_get_cursor(0), { at.lnum + 1, at.col })
  end)
  assert_contains(vim.diagnostic.get(0)[1].message, 'candidate 2 of')

  vim.api.nvim_win_set_cursor(0, star)
  vim.ui.select = function(choices, _, choose)
    choose(choices[1])
  end
  press('gra')
  wait_for_no_error()
  assert_equal(text_of(0), (table.concat(lines, '\n'):gsub(' %* ', ' *. ')))
end

local function with_accents(encoding)
  local lines = vim.deepcopy(ROOMS)
  lines[1] = lines[1]:gsub('= width', '= ignore "é😀"; width')
  vim.lsp.config('typeblame', { capabilities = { general = { positionEncodings = { encoding } } } })
  explain_step_and_fix(lines)
  assert_equal(vim.lsp.get_clients()[1].offset_encoding, encoding)
end

local tests = {}

local function test(name, run)
  table.insert(tests, { name = name, run = run })
end

test('with no set-up but enable, typing the fix clears the error', function()
  open(ROOMS)
  assert_contains(hover(), 'float')
  press('a.<Esc>')
  wait_for_no_error()
  assert_equal(evidence_marks(), {})
  -- From here on, the ranks must not move with the learned model.
  vim.lsp.config('typeblame', { settings = { typeblame = { cost = 'size' } } })
end)

test('hover, next candidate and quick fix', function()
  explain_step_and_fix(ROOMS)
end)

for _, encoding in ipairs({ 'utf-8', 'utf-16' }) do
  test('the same after accents and emoji, in ' .. encoding, function()
    with_accents(encoding)
  end)
end

test('a place marked as right loses the blame, until the marks are cleared', function()
  open(ROOMS)
  vim.cmd.TypeblameMarkCorrect()
  wait_for_star(false)
  vim.cmd.TypeblameClearMarks()
  wait_for_star(true)
end)

test(':checkhealth shows what doctor finds', function()
  vim.cmd.checkhealth('typeblame')
  assert_contains(text_of(0), 'OK ')
  assert(not text_of(0):find('ERROR'), text_of(0))
end)

test(':help has each command', function()
  local copy = vim.fn.tempname()
  vim.fn.mkdir(copy .. '/doc', 'p')
  vim.fn.writefile(vim.fn.readfile(plugin .. '/doc/typeblame.txt'), copy .. '/doc/typeblame.txt')
  vim.cmd.helptags(copy .. '/doc')
  vim.opt.runtimepath:prepend(copy)
  local commands = vim.fn.getcompletion('Typeblame', 'command')
  assert_equal(#commands, 7)
  for _, command in ipairs(commands) do
    vim.cmd.help(':' .. command)
    assert_contains(vim.api.nvim_get_current_line(), command)
  end
end)

--- Opens the first of the files, which are well typed.
local function open_project(names)
  -- Only the learned cost reads a baseline.
  vim.lsp.config('typeblame', { settings = { typeblame = { cost = 'learned' } } })
  local folder = vim.fn.tempname()
  vim.fn.mkdir(folder)
  for _, name in ipairs(names) do
    vim.fn.writefile(vim.fn.readfile(plugin .. '/../../tests/examples/' .. name), folder .. '/' .. name)
  end
  vim.cmd.edit(folder .. '/' .. names[1])
  wait_for_no_error()
end

local function wait_until_listed(count)
  wait_for(count .. ' errors in the list', function()
    return #vim.fn.getqflist() == count
  end)
end

test('the uses of a changed function are listed, in a closed file too, and each clears when mended', function()
  open_project({ 'jobs.ml', 'nightly.ml' })
  vim.cmd('TypeblameList | wincmd p')
  vim.fn.setline(1, [[let log level msg = Printf.printf "[%d] %s\n" level msg]])
  wait_until_listed(4)
  wait_for('the hint', function()
    local hint = vim.diagnostic.get(0, { severity = vim.diagnostic.severity.HINT })[1]
    return hint and hint.message == '`log` now takes `level : int` first. 4 uses left to update.'
  end)
  for left = 3, 0, -1 do
    vim.cmd('hide cfirst')
    assert_contains(vim.fn.getqflist()[1].text, '`log` now takes `level : int` first.')
    vim.cmd('substitute/log /log 1 /')
    wait_until_listed(left)
  end
end)

test('a change can be called the mistake, and be taken as meant again', function()
  open_project({ 'jobs.ml' })
  vim.fn.setline(1, [[let log level msg = Printf.printf "[%d] %s\n" level msg]])
  wait_for('the stale uses', function()
    return #blamed() == 4
  end)
  go_to_blame()
  vim.cmd('TypeblameBlameChange')
  wait_for('the blame to turn', function()
    return vim.deep_equal(blamed(), { 'log' }) and vim.diagnostic.get(0)[1].lnum == 0
  end)
  go_to_blame()
  vim.cmd('TypeblameKeepChange')
  wait_for('the blame to turn back', function()
    return #blamed() == 4
  end)
end)

test('a change on disk reaches the list, and so does its mending', function()
  open_project({ 'areas.ml', 'jobs.ml', 'nightly.ml' })
  local jobs = vim.fn.expand('%:h') .. '/jobs.ml'
  vim.cmd('TypeblameList | wincmd p')
  vim.fn.rename(jobs, jobs .. '.old')
  wait_until_listed(1)
  vim.fn.rename(jobs .. '.old', jobs)
  wait_until_listed(0)
end)

test('a rename is carried into a closed file', function()
  open_project({ 'jobs.ml', 'nightly.ml' })
  vim.cmd('TypeblameList | wincmd p | 1substitute/log/report/')
  wait_until_listed(4)
  go_to_blame()
  vim.ui.select = function(choices, _, choose)
    choose(vim.iter(choices):find(function(choice)
      return choice.action.title:find('in all 2 files')
    end))
  end
  press('gra')
  wait_until_listed(0)
  assert_contains(text_of(vim.fn.bufnr('nightly.ml')), 'Jobs.report')
end)

test('an error stays while a line is typed beside it', function()
  open(ROOMS)
  local shown = 0
  local publish = vim.lsp.handlers['textDocument/publishDiagnostics']
  vim.lsp.get_clients()[1].handlers['textDocument/publishDiagnostics'] = function(failure, result, context)
    publish(failure, result, context)
    shown = result.version or shown
  end
  vim.fn.append(4, '  ')
  for character in ('let names = List.map (fun n -> "room " ^ n) [ "a" ] in'):gmatch('.') do
    vim.api.nvim_buf_set_text(0, 4, -1, 4, -1, { character })
    wait_for('the errors of this version', function()
      return shown == vim.lsp.util.buf_versions[vim.api.nvim_get_current_buf()]
    end)
    local others = vim.tbl_filter(function(at)
      return at.lnum ~= 4
    end, vim.diagnostic.get(0))
    assert_equal({ #others, others[1].lnum, vim.tbl_contains(blamed(), '*') }, { 1, 0, true })
  end
  assert_equal(blamed(), { '*' })
end)

test('a slip in a function with ten callers is one underline', function()
  open_project({ 'areas.ml' })
  vim.cmd([[1substitute/\*\./*/]])
  wait_for_star(true)
end)

local failed = 0
for _, case in ipairs(tests) do
  local passed, cause = xpcall(case.run, debug.traceback)
  io.stdout:write(passed and 'ok     ' or 'FAILED ', case.name, '\n', passed and '' or cause .. '\n')
  failed = failed + (passed and 0 or 1)
  vim.cmd('silent! %bwipeout!')
  vim.lsp.stop_client(vim.lsp.get_clients())
  wait_for('the server to stop', function()
    return #vim.lsp.get_clients() == 0
  end)
end
io.stdout:write(('%d passed, %d failed\n'):format(#tests - failed, failed))
os.exit(failed == 0 and 0 or 1)
