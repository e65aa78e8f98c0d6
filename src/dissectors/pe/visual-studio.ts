/** Which Visual Studio shipped a version of Microsoft's C and C++ compiler. */

const BY_MAJOR: Readonly<Record<number, string | undefined>> = {
  12: '6.0',
  13: '.NET 2002',
  14: '2005',
  15: '2008',
  16: '2010',
  17: '2012',
  18: '2013',
};

/** The first update with each of the compilers 19.10 to 19.16. */
const UPDATES_OF_2017 = [0, 3, 5, 6, 7, 8, 9];

function ofVersion19(minor: number, build: number): string | undefined {
  if (minor === 0) return '2015';
  if (minor < 10 || minor >= 60) return undefined;
  if (minor < 20) return minor <= 16 ? `2017 (15.${UPDATES_OF_2017[minor - 10]})` : '2017';
  if (minor < 28) return `2019 (16.${minor - 20})`;
  // Two pairs of releases share a minor version.
  if (minor === 28) return `2019 (16.${build < 29900 ? 8 : 9})`;
  if (minor === 29) return `2019 (16.${build < 30100 ? 10 : 11})`;
  return minor < 50 ? `2022 (17.${minor - 30})` : '2026';
}

export function visualStudioOf([major, minor, build]: readonly number[]): string | undefined {
  let release = major === 19 ? ofVersion19(minor, build) : BY_MAJOR[major];
  if (major === 13 && minor >= 10) release = '.NET 2003';
  if (major === 15 && build === 30729) release = '2008 SP1';
  if (major === 16 && build === 40219) release = '2010 SP1';
  return release && `Visual Studio ${release}`;
}
