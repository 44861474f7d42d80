if exists('b:did_indent')
  finish
endif
let b:did_indent = 1

setlocal indentexpr=PertIndent(v:lnum) indentkeys=0{,0},0),!^F,o,O
let b:undo_indent = 'setlocal indentexpr< indentkeys<'

let s:opens_block = '^[^:=]*{\s*$'

" One step inside the innermost open bracket, and one more where a statement or an option goes on
" after a comma. As in `pertc fmt`, a heading goes on two steps in, to stand apart from its options.
function! PertIndent(lnum) abort
  let [opener, in_block] = s:Opener(a:lnum)
  let base = 0
  if opener
    " A block lines up with the start of its statement, wherever its `{` is.
    let base = in_block ? 0 : indent(opener)
    if s:Code(a:lnum) =~# '^\s*[)}]'
      return base
    endif
    let base += shiftwidth()
  endif
  let goes_on = (!opener || in_block) && s:Code(s:Previous(a:lnum)) =~# ',\s*$'
  return base + (goes_on ? 1 + (!opener && s:LeadsToBlock(a:lnum)) : 0) * shiftwidth()
endfunction

" Whether the statement that goes on at `lnum` ends by opening a block.
function! s:LeadsToBlock(lnum) abort
  let lnum = a:lnum
  while s:Code(lnum) =~# ',\s*$'
    let lnum += 1
  endwhile
  return s:Code(lnum) =~# s:opens_block
endfunction

" The line of the innermost bracket that is open above `lnum`, or 0, and whether it opens a block.
function! s:Opener(lnum) abort
  let [lnum, depth] = [a:lnum, 0]
  while lnum > 1
    let lnum -= 1
    let code = s:Code(lnum)
    for bracket in reverse(split(substitute(code, '[^(){}]', '', 'g'), '\zs'))
      let depth += bracket =~# '[)}]' ? 1 : -1
      if depth < 0
        return [lnum, bracket ==# '{' && code =~# s:opens_block && !s:Opener(lnum)[0]]
      endif
    endfor
    " No bracket reaches past the start of a statement.
    if code =~# '\v^\s*(activity|milestone|risk|let)\s+[^ :,+*/-]'
      break
    endif
  endwhile
  return [0, 0]
endfunction

" The last line above `lnum` that is more than a comment, or 0.
function! s:Previous(lnum) abort
  let lnum = a:lnum - 1
  while lnum > 0 && s:Code(lnum) !~# '\S'
    let lnum -= 1
  endwhile
  return lnum
endfunction

" A line without its comment, and with `_` for each string and each name in backticks.
function! s:Code(lnum) abort
  let line = substitute(getline(a:lnum), '\v"%([^"\\]|\\.)*"|`[^`]*`', '_', 'g')
  return substitute(line, '#.*', '', '')
endfunction
