// The report as a file. Its address names the open floor, so that it can be sent to someone and Back works.
function addressedRow() {
  const [, number, id] = location.hash.match(/^#(?:floor-(\d+)|id=(.+))$/) ?? [];
  return id ? rows.find((row) => encodeURIComponent(row.dataset.id) === id || row.dataset.id === id) : rows[number];
}

const chooseFloor = (node) => (location.hash = `#floor-${node.dataset.floor}`);
const closeFloor = () => (location.hash = "#none");

readData(document);
readOverview();
addEventListener("hashchange", () => showFloor(addressedRow));
showFloor(addressedRow);
