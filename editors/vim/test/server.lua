-- Tests Neovim with the server that PERTC names. Run from this folder.

local function expect(actual, expected)
  assert(vim.deep_equal(actual, expected), vim.inspect(actual) .. " is not " .. vim.inspect(expected))
end

local function wait(what, condition)
  assert(vim.wait(20000, condition, 10), "no " .. what)
end

local function clients()
  return vim.tbl_values(vim.lsp.get_clients and vim.lsp.get_clients({ bufnr = 0 }) or vim.lsp.buf_get_clients(0))
end

local function open(file)
  vim.cmd("edit " .. file)
  wait("server", function()
    return #clients() == 1 and clients()[1].initialized
  end)
  return clients()[1].id
end

local function request(method, params)
  params.textDocument = { uri = vim.uri_from_bufnr(0) }
  local _, reply = next(assert(vim.lsp.buf_request_sync(0, "textDocument/" .. method, params, 20000)))
  return assert(reply.result, vim.inspect(reply))
end

local function errors()
  return vim.diagnostic.get(0, { severity = vim.diagnostic.severity.ERROR })
end

local function test()
  vim.opt.runtimepath:prepend(vim.fn.fnamemodify("..", ":p"))
  vim.cmd("set noswapfile hidden | filetype plugin on")

  local messages = {}
  vim.notify = function(message)
    table.insert(messages, message)
  end
  vim.g.pert_executable = "./missing"
  vim.cmd("edit first.pert | edit second.pert")
  expect(messages, { "Can't run `./missing`. Install pertc, or set g:pert_executable to its path." })

  vim.g.pert_executable = assert(vim.env.PERTC)
  local server = open("model.pert")
  expect(open(vim.fn.tempname() .. ".pert"), server)
  vim.cmd("silent write")

  local second = 'activity pour "Gießen 🏗" after dgi: pert(4, 6, 14)'
  vim.api.nvim_buf_set_lines(0, 0, -1, true, { "activity dig: 2", second })
  wait("error", function()
    return #errors() == 1 and errors()[1].code == "unknown-name"
  end)
  local found = errors()[1]
  expect({ found.lnum, second:sub(found.col + 1, found.end_col) }, { 1, "dgi" })

  vim.api.nvim_buf_set_lines(0, 1, 2, true, { "activity pour after dig:pert(4,6,14)" })
  wait("end to the error", function()
    return #errors() == 0
  end)

  local hover = request("hover", { position = { line = 1, character = 25 } })
  assert(hover.contents.value:lower():find("mean"), hover.contents.value)

  vim.api.nvim_win_set_cursor(0, { 2, 20 })
  vim.cmd("normal! \29") -- CTRL-]
  expect(vim.api.nvim_win_get_cursor(0), { 1, 9 })

  vim.lsp.buf.rename("trench")
  wait("new name", function()
    return vim.fn.getline(1) == "activity trench: 2"
  end)

  local format = vim.lsp.buf.format or vim.lsp.buf.formatting
  format()
  wait("formatting", function()
    return vim.fn.getline(2) == "activity pour after trench: pert(4, 6, 14)"
  end)
end

local passed, failure = xpcall(test, debug.traceback)
if not passed then
  io.stderr:write(failure, "\n")
end
vim.cmd(passed and "quitall!" or "cquit")
