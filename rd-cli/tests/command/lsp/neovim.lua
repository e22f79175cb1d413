-- What a user would do in Neovim, with each server. The exit status says whether all went well.

local function await(what, condition)
  assert(vim.wait(90000, condition), 'never came: ' .. what)
end

-- Waits for the buffer's only diagnostic, puts the cursor on it, and gives the text that it marks.
local function go_to_fault()
  await('one diagnostic', function() return #vim.diagnostic.get(0) == 1 end)
  local fault = vim.diagnostic.get(0)[1]
  vim.api.nvim_win_set_cursor(0, { fault.lnum + 1, fault.col })
  return vim.api.nvim_get_current_line():sub(fault.col + 1, fault.end_col)
end

local function await_no_fault()
  await('no diagnostics', function() return #vim.diagnostic.get(0) == 0 end)
end

local function edit_grammar()
  vim.cmd('edit calc.rd')
  assert(go_to_fault() == 'atmo')
  vim.ui.select = function(actions, _, choose) choose(actions[1], 1) end
  vim.lsp.buf.code_action()
  await_no_fault()

  vim.lsp.buf.definition()
  await('the definition', function() return vim.fn.line('.') == 3 end)
  vim.lsp.buf.rename('one')
  await('the rename', function() return vim.fn.getline(3):match('^one') end)
  vim.cmd('write')

  vim.lsp.buf.hover()
  await('the hover', function() return #vim.api.nvim_list_wins() == 2 end)
  local popup = vim.api.nvim_win_get_buf(vim.api.nvim_list_wins()[2])
  assert(table.concat(vim.api.nvim_buf_get_lines(popup, 0, -1, true)):match('FIRST: `"1"`'))
end

local function edit_program()
  vim.cmd('edit main.kpl')
  assert(go_to_fault() == '!')
  vim.cmd('normal! 2x')
  await_no_fault()
  vim.cmd('write')

  local document = { textDocument = vim.lsp.util.make_text_document_params() }
  local _, answer = next(vim.lsp.buf_request_sync(0, 'textDocument/foldingRange', document, 90000))
  assert(vim.deep_equal(answer.result, { { startLine = 0, endLine = 1 } }))

  vim.fn.writefile({ 'mod kpl; block ::= "begin" "😀" "begin" "😀" "end";' }, 'kpl.rd')
  assert(go_to_fault() == 'end')
end

local ok, failure = xpcall(function() edit_grammar() edit_program() end, debug.traceback)
if not ok then io.stderr:write(failure) end
vim.cmd(ok and 'qall!' or 'cquit!')
