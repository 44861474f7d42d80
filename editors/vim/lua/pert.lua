-- Attaches `pertc lsp` to models in Neovim. One server takes every buffer.

local M = {}

local client_id, warned

function M.attach()
  -- Previews and scratch buffers have no file to report on.
  if vim.bo.buftype ~= "" or vim.api.nvim_buf_get_name(0) == "" then
    return
  end
  local executable = vim.g.pert_executable or "pertc"
  if vim.fn.executable(executable) == 0 then
    if not warned then
      warned = true
      local message = "Can't run `%s`. Install pertc, or set g:pert_executable to its path."
      vim.notify(message:format(executable), vim.log.levels.WARN)
    end
    return
  end

  local config = { name = "pertc", cmd = { executable, "lsp" } }
  if vim.lsp.start then
    vim.lsp.start(config)
    return
  end
  -- Neovim 0.7 leaves it to us to use a running server again.
  if not (client_id and vim.lsp.get_client_by_id(client_id)) then
    client_id = vim.lsp.start_client(config)
  end
  if client_id then
    vim.lsp.buf_attach_client(0, client_id)
  end
end

return M
