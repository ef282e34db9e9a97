#include <stdlib.h>
int n;
void stop(void) { exit(0); }
void count(int a) {
  if (a) { stop(); n++; }
}
int main(void) {
  for (int a = 0;; a++)
    count(a);
}
