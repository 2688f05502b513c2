#!/usr/bin/env bash
# Uses the project from outside the checkout, as another project would.
set -euo pipefail
way=$1 source=$2 build=$3
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cp -r "$source/tests/packaging/consumer" "$work/consumer"
cd "$work"

case $way in
find_package)
  cmake --install "$build" --prefix "$work/first"
  test "$(find first -type f -executable ! -name '*.so')" = first/bin/lua-adversary
  "$source/tests/packaging/links.sh" first/share/doc/lua-adversary
  mv first "moved prefix"
  cmake -S consumer -B out -DCMAKE_PREFIX_PATH="$work/moved prefix"
  cmake --build out
  # A comparison of times can be left open by a busy machine, so those tests are only listed.
  ctest --test-dir out --output-on-failure --no-tests=error -R 'library|alone\.check' | tee ran
  grep 'alone\.check.*Passed' ran
  "moved prefix/bin/lua-adversary" verify --lua lua5.4 --trials 5
  ctest --test-dir out -N -V >listed
  grep '"verify" "--lua" "lua5.4"$' listed
  grep '"check" "--lua" "lua5.4" "--baseline" "lua5.4" "--no-corpus" ".*/mine.lua"' listed
  grep '"hunt" .*"--baseline" "lua5.4" .*"--evals" "2000"' listed
  grep '"hunt" .*"--baseline" "lua5.4" .*"--time" "3"' listed
  ;;
FetchContent)
  mkdir origin
  cp -r "$source"/{CMakeLists.txt,core,properties,adversary} origin
  git -C origin init -q -b main
  git -C origin add .
  git -C origin -c user.name=test -c user.email= -c commit.gpgsign=false commit -qm copy
  cmake -S consumer -B out -DORIGIN="file://$work/origin" -DCMAKE_BUILD_TYPE=None
  cmake --build out --target consumer
  out/consumer
  ctest --test-dir out -N >listed 2>&1
  grep 'patched\.check' listed
  ;;
deb)
  cpack --config "$build/CPackConfig.cmake" -B "$work"
  dpkg-deb -x lua-adversary_*.deb root
  gzip -dcf root/usr/share/man/man1/lua-adversary.1* | grep -c '^\.SS'
  root/usr/bin/lua-adversary check --lua lua5.4 --no-corpus --json \
    root/usr/share/lua-adversary/corpus/everyday-append.lua >report
  root/usr/bin/lua-adversary replay everyday-append
  ls root/usr/share/{bash-completion/completions/lua-adversary,zsh/vendor-completions/_lua-adversary,fish/vendor_completions.d/lua-adversary.fish}
  grep '"watched": true' report
  LUA_PATH="root/usr/share/lua/5.4/?.lua" lua5.4 -e 'assert(require("lua-adversary.record").table)'
  LUA_PATH="root/usr/share/lua/5.1/?.lua" luajit -e \
    'local profile = require("lua-adversary.profile"); profile.start(); assert(profile.stop())'
  root/usr/bin/lua-adversary profile --json everyday-append | grep '"status": 0'
  ;;
esac
