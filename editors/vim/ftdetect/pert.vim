autocmd BufNewFile,BufRead *.pert setfiletype pert
